"""`study: backtest`: offers fitted on real years, and tested on later ones."""
