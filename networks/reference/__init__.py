"""Preparing a list of contacts, and copies of it with one kind of structure destroyed."""
