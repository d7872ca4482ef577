"""Compares pipebound with a plain simulation, on decks drawn at random.

To cover a new deck key, add a draw to `decks.DRAWS` and its rule to the simulation: `defect` for
how a defect grows and fails, `inspection` for what is done about it, `simulation` for what that
adds up to. A new result needs the same name in `simulation` and in `product`.
"""
