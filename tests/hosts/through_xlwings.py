"""Run as a program: xlwings' real Windows code, with stand-ins for pywin32. Pickled calls in, pickled results out.

It needs a process of its own, since xlwings chooses its code by the platform when it is imported.
"""

import ctypes
import pickle
import sys
from unittest import mock

import xlwings

PYWIN32 = [
    *("pythoncom", "pywintypes", "win32api", "win32con", "win32event", "win32gui", "win32process", "win32timezone"),
    *("win32com", "win32com.client", "win32com.client.dynamic", "win32com.server", "win32com.server.util"),
    *("win32com.server.dispatcher", "win32com.server.policy"),
]


def load_windows_code():
    if sys.platform != "win32":
        sys.modules.update({name: mock.MagicMock(name=name, __file__=name) for name in PYWIN32})
        sys.modules["win32com.server.util"].unwrap.side_effect = sys.modules[
            "win32com"
        ].server.util.unwrap.side_effect = ValueError
        sys.modules["pywintypes"].com_error = type("com_error", (Exception,), {})
        sys.modules["pywintypes"].TimeType = type("TimeType", (), {})
        sys.modules["win32com.client"].CoClassBaseClass = sys.modules["win32com.client"].CDispatch = type(
            "CDispatch", (), {}
        )
        sys.modules["win32com.client"].DispatchBaseClass = type("DispatchBaseClass", (), {})
        ctypes.oledll = ctypes.windll = mock.MagicMock()
        with mock.patch("ctypes.PyDLL"), mock.patch("atexit.register"):
            from xlwings import _xlwindows
        xlwings.engines.add(xlwings.Engine(impl=_xlwindows.engine))
        xlwings.engines.active = xlwings.engines["excel"]
    from xlwings import com_server, udfs

    xlwings.func, xlwings.arg, xlwings.ret = udfs.xlfunc, udfs.xlarg, udfs.xlret
    return com_server.XLPython()


if __name__ == "__main__":
    server = load_windows_code()
    calls = pickle.load(sys.stdin.buffer)
    pickle.dump([server.CallUDF(*call) for call in calls], sys.stdout.buffer)
