"""A truss of lapped pieces that spans from the heel to two splayed legs on the roller."""
