"""The files that steer a run: settings, price lists, edits, and what `learn` wrote."""
