"""A box of trusses with panel gussets, which stands on two posts while the team holds its heel."""
