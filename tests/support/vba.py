"""The add-in's VBA in pyOpenVBA's interpreter, with stand-ins for what lies outside Excel."""

import re

from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter._preprocess import strip_directives

from xl_lotsize.addin.excel.package import Addin

_OUTSIDE = {
    'CreateObject("WScript.Shell")': "New FakeShell",
    'Environ("SystemRoot")': r'"C:\Windows"',
    'Environ("Temp")': r'"C:\Temp"',
    'Environ("HOME")': '"/Users/planner"',
    "GetAttr(FileSpec)": "FakeAttributes()",
    "Kill LOG_FILE": "",
    "Log = ReadFile(LOG_FILE)": "",
    "AppleScriptTask(": "FakeAppleScript(",
    "bridge.XLPy()": "FakeServer()",
    "Application.Hwnd": "7",
    "Application.Caller": "Nothing",
    "Application.Path": '"Excel.app"',
    "Application.MacroOptions": "FakeMacroOptions",
    'Application.CommandBars("Standard").Controls(1).Enabled': "(Not wizardOpen)",
    "ActiveWorkbook.Name": "sentName",
    "ActiveWorkbook.FullName": r'("C:\Inbox\" & sentName)',
    "ThisWorkbook.FullName": r'"C:\Mine\xl-lotsize.xlam"',
}
_FAKES = """
Public wizardOpen As Boolean, pythonGone As Boolean, sentName As String
Public reply, received, links, crash As String, locked As Boolean
Function FakeAttributes()
    If pythonGone Then Err.Raise 53
End Function
Function FakeServer()
    Set FakeServer = New FakePython
End Function
Function FakeAppleScript(script, handler, parameters)
    Debug.Print parameters
End Function
Sub FakeMacroOptions(Macro, Description, Category, ArgumentDescriptions)
    Debug.Print Macro & "|" & Description & "|" & Join(ArgumentDescriptions, "|")
End Sub
Sub Click(name)
    Dim control As New FakeControl
    control.ID = name
    LotSizeClick control
End Sub
"""
_FAKE_CLASSES = {
    "FakeControl": "Public ID As String",
    "FakeShell": """
Function Run(command, style, wait)
    Debug.Print command
End Function
Function ExpandEnvironmentStrings(text)
    ExpandEnvironmentStrings = text
End Function
""",
    "FakePython": """
Function CallUDF(moduleName, name, arguments, book, caller)
    If crash <> "" Then Err.Raise 1000, , crash
    Debug.Print moduleName & "." & name
    received = arguments
    CallUDF = reply
End Function
""",
    "FakeBook": """
Public Name As String
Function LinkSources(kind)
    LinkSources = links
End Function
Sub ChangeLink(before, after, kind)
    If locked Then Err.Raise 1004
    Debug.Print before & " > " & after
End Sub
""",
}


class Excel:
    """An Excel that has the add-in's modules. What leaves it is collected in `sent`."""

    def __init__(self, interpreter=r"C:\Python\python.exe", *, mac=False, **modules):
        self.application = ExcelApplication()
        self.application.add_workbook()
        for name, source in (Addin.for_interpreter(interpreter).modules | modules).items():
            if name in ("Dictionary", "ThisWorkbook"):
                continue
            for real, fake in _OUTSIDE.items():
                source = source.replace(real, fake)
            # The interpreter takes no comment after a directive.
            source = re.sub(r"(?m)^( *#.*?) '.*", r"\1", source)
            source = strip_directives(source, constants={"Mac": mac})
            kind = "class" if name == "xlwings" else "standard"
            self.application.add_module(source, name=name, kind=kind)
        self.application.add_module(_FAKES, name="Fakes")
        for name, source in _FAKE_CLASSES.items():
            self.application.add_module(source, name=name, kind="class")
        self.sent = self.application.interpreter.console
        self.run('sentName = "Book1"')

    def run(self, *lines):
        self.application.add_module("\n".join(["Sub Script()", *lines, "End Sub"]), name="Scripts")
        self.application.run("Script")

    def value(self, expression):
        return self.application.evaluate(expression)

    @property
    def messages(self):
        return [prompt for _, prompt, *_ in self.application.interpreter.dialogs]
