"""What a senior surveyor looks over before signing: conditions, slips and the surveyor's own arithmetic."""
