"""The one exception that the commands show as a message."""


class Refusal(Exception):
    """Work that cannot be done as asked. The message names the cause and the way out."""


def unusable(fault: OSError) -> str:
    return f"{fault.filename or 'A file'} cannot be used: {fault.strerror}."
