"""Each rule's result for the whole proposal, and the outcome that they add up to. Start at assessment.py."""
