"""What a plan really delivers when demand is played against it."""
