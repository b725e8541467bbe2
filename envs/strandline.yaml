name: strandline
