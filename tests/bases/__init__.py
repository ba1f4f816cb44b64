"""Tests of `polyclasses._bases`: behaviour that is specific to some bases."""
