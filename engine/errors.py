"""The one kind of error that a user's input can cause."""


class InputError(ValueError):
    """Input that cannot be used. Each of `problems` is a plain sentence for the user."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems
