"""Tests of `polyclasses._classes`: the public interface of the polynomial classes."""
