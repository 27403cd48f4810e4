"""The periods stage: dated quantities as periods of line days."""
