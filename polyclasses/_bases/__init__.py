"""The mathematics: arrays in, arrays out, one kind of basis a module."""
