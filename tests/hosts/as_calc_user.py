"""Run by a Python that has LibreOffice's `uno`: what a user does in Calc, with the results as JSON.

The arguments are the pipe of a running Calc, and a JSON list of steps.
"""

import json
import sys
import time

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    for _ in range(600):
        try:
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext").ServiceManager
        except NoConnectException:
            time.sleep(0.2)
    raise SystemExit("Calc did not start")


class User:
    def __init__(self, services):
        self.services, self.desktop = services, services.createInstance("com.sun.star.frame.Desktop")

    def open(self, url="private:factory/scalc"):
        self.document = self.desktop.loadComponentFromURL(url, "_blank", 0, ())

    def cells(self, where):
        if self.document.NamedRanges.hasByName(where):
            return self.document.NamedRanges.getByName(where).getReferredCells()
        return self.document.Sheets[0].getCellRangeByName(where)

    def type(self, where, text):
        if ":" in where:
            self.cells(where).setArrayFormula(text)
        else:
            self.document.CurrentController.select(self.cells(where))
            dispatcher = self.services.createInstance("com.sun.star.frame.DispatchHelper")
            typed = (PropertyValue("StringName", 0, text, 0),)
            dispatcher.executeDispatch(self.document.CurrentController.Frame, ".uno:EnterString", "", 0, typed)

    def read(self, where):
        cell = self.cells(where).getCellByPosition(0, 0)
        return cell.getString() if cell.getError() or cell.FormulaResultType2 == 2 else cell.getValue()

    def wizard(self):
        described = self.services.createInstance("com.sun.star.sheet.FunctionDescriptions")
        entries = ({field.Name: field.Value for field in entry} for entry in described)
        return {e["Name"]: [e["Description"], [[a.Name, a.Description] for a in e["Arguments"] or ()]] for e in entries}

    def save(self, url):
        self.document.storeToURL(url, (PropertyValue("FilterName", 0, "Calc MS Excel 2007 XML", 0),))


if __name__ == "__main__":
    user = User(connect(sys.argv[1]))
    try:
        results = [getattr(user, action)(*arguments) for action, *arguments in json.loads(sys.argv[2])]
        print(json.dumps([result for result in results if result is not None]))
    finally:
        user.desktop.terminate()
