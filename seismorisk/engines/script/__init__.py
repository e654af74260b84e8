"""Running a user's whole OpenSees script once, to learn the commands that build its model."""
