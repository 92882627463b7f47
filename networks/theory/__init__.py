"""What can be said of a temporal network without drawing its contacts."""
