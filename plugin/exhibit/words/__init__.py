"""What the exhibit says, in the language of filings. Nothing here is laid out."""
