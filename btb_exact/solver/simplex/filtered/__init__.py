"""The filtered engine: ratio tests in doubles, decided only where proved error bounds allow."""
