"""The paper's figures, tables and insights, computed beside what it prints."""
