"""The Basic module: a function for each formula, and the call to the bridge that they share."""

from xl_lotsize.catalog import FORMULAS

#: The name of the Basic module, and of the bridge's file.
NAME = "xl_lotsize"

_SHARED = f"""\
' Written by xl-lotsize. Installing again replaces this module, so keep your macros elsewhere.
Option Compatible
Option Explicit

Const LotsizeFactory = "/singletons/com.sun.star.script.provider.theMasterScriptProviderFactory"
Const LotsizeScript = "vnd.sun.star.script:{NAME}.py$ask?language=Python&location=user"
Global LotsizeBridge As Object

Function LotsizeAsk(formula, cells)
    On Error GoTo Failed
    If IsNull(LotsizeBridge) Then
        Dim factory
        factory = GetDefaultContext().getValueByName(LotsizeFactory)
        LotsizeBridge = factory.createScriptProvider("").getScript(LotsizeScript)
    End If
    Dim answer
    answer = LotsizeBridge.invoke(Array(formula, cells), Array(), Array())
    If IsArray(answer) Then
        LotsizeAsk = LotsizeGrid(answer)
    Else
        LotsizeAsk = answer
    End If
    Exit Function
Failed:
    ' Calc shows three dimensions as #VALUE!. Raising an error would open a dialog for each cell.
    Dim failure(0, 0, 0)
    LotsizeAsk = failure
End Function

Function LotsizeGrid(rows)
    Dim values, row As Long, column As Long
    Dim grid(UBound(rows), UBound(rows(0)))
    For row = 0 To UBound(rows)
        values = rows(row)
        For column = 0 To UBound(values)
            grid(row, column) = values(column)
        Next
    Next
    LotsizeGrid = grid
End Function
"""

_WRAPPER = """
' {formula}({arguments}, name, value, ...)
Function {formula}(ParamArray cells())
    {formula} = LotsizeAsk("{formula}", cells)
End Function
"""


def basic_source() -> str:
    return _SHARED + "".join(
        _WRAPPER.format(formula=model.formula, arguments=", ".join(a.name for a in model.arguments))
        for model in FORMULAS.values()
    )
