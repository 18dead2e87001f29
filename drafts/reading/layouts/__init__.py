"""A firm's own form: learnt from its arithmetic, read by a map, and proved against its own figures."""
