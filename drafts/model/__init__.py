"""What the other layers talk about: figures, form lines, findings, surveys and statements."""
