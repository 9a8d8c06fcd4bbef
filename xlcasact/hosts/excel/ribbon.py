"""The ribbon tab, with a menu entry for each template."""

from collections import defaultdict
from xml.sax.saxutils import quoteattr

from xlcasact.templates.library import EXAMPLES, templates

_BUTTONS = {
    "Recalculate": (
        "CasactRecalculate",
        "CalculateNow",
        "Point this workbook at the add-in, and calculate it in full.",
    ),
    "Explain Error": ("CasactExplain", "ErrorChecking", "Say why this cell shows an error, and what would mend it."),
    "Function Help": ("CasactHelp", "FunctionWizard", "Open the help and a live example of this cell's function."),
    "Save a Copy to Send": (
        "CasactFreeze",
        "FileSaveAs",
        "Save a copy with xlcasact's results as values. It needs no add-in.",
    ),
}


def _element(tag: str, children: str = "", /, **attributes: str) -> str:
    return f"<{tag}{''.join(f' {name}={quoteattr(value)}' for name, value in attributes.items())}>{children}</{tag}>"


def _menu(kind: str, label: str, image: str) -> str:
    by_topic = defaultdict(list)
    for number, template in enumerate(templates()):
        if template.name != EXAMPLES:
            title = f"{template.title} ({template.name})".replace("&", "&&")
            about = {"label": title, "supertip": template.job, "tag": f"{kind} {template.name}"}
            by_topic[template.topic].append(_element("button", id=f"{kind}{number}", onAction="CasactNew", **about))
    topics = [
        _element("menu", "".join(buttons), id=f"{kind}Topic{number}", label=topic)
        for number, (topic, buttons) in enumerate(sorted(by_topic.items()))
    ]
    return _element("menu", "".join(topics), id=f"{kind}Menu", label=label, size="large", imageMso=image)


def ribbon_xml(namespace: str) -> str:
    menus = _menu("paper", "With the Paper's Data", "FileOpen") + _menu("blank", "Blank, for Your Data", "FileNew")
    buttons = "".join(
        _element("button", id=action, label=label, size="large", onAction=action, imageMso=image, supertip=tip)
        for label, (action, image, tip) in _BUTTONS.items()
    )
    groups = _element("group", menus, id="casactNewGroup", label="New Workbook")
    groups += _element("group", buttons, id="casactBookGroup", label="This Workbook")
    tab = _element("tab", groups, id="casactTab", label="xlcasact")
    return _element("customUI", _element("ribbon", _element("tabs", tab)), xmlns=namespace)
