"""When two names or codes in the user's lists are the same."""


def key_name(key: str | float) -> str:
    """The form in which keys are compared: text in any letter case, and a number as the text that Excel shows."""
    return key.casefold() if isinstance(key, str) else f"{key + 0.0:.15g}"
