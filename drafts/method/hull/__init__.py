"""From her draughts to her displacement: Form C."""
