"""How an error is marked, on the terminal and in logs."""

ERROR_PREFIX = "strandline: error: "
