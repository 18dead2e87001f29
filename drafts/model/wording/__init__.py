"""How things are said and spelt: texts in three languages, and when two spellings are the same."""
