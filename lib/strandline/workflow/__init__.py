"""Private to strandline: config, sample sheet, result paths, fingerprints, jobs and the command."""
