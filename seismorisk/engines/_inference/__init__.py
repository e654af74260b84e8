"""Finding the floors and the length unit of a model that a user has built."""
