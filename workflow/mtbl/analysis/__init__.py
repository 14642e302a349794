"""What a result says: its table, observables, matrix elements, spectra and plots."""
