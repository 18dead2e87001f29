"""Finds the one typing slip that would make a survey's figures agree, and asks about it."""
