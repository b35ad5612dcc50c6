"""One module per publisher: each recognises its files and says what they leave unsaid."""
