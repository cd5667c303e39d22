Option Explicit
Option Private Module

' From a formula's arguments to the cells that it returns.

Private Const LONGEST_TEXT As Long = 255

Public Function LotSizeAnswer(ByVal formulaName As String, fixedList As Variant, optionList As Variant) As Variant
#If Mac Then
    LotSizeAnswer = Failure("This formula needs Excel for Windows or LibreOffice Calc. On a Mac, click Plan on the Lot sizing tab.")
#Else
    Dim bridge As New xlwings, packed As Variant
    ' The wizard calculates at every keystroke.
    If InWizard() Then
        LotSizeAnswer = Failure("This is calculated when you press OK.")
        Exit Function
    End If
    On Error GoTo badArgument
    packed = Pack(fixedList, optionList)
    On Error GoTo noAnswer
    LotSizeAnswer = WithTrueError(bridge.XLPy().CallUDF("xl_lotsize.udfs", formulaName, packed, ThisWorkbook, Application.Caller))
    Exit Function
badArgument:
    LotSizeAnswer = Failure(Err.Description)
    Exit Function
noAnswer:
    LotSizeAnswer = Failure("Python did not answer. Run: xl-lotsize addin check. " & Err.Description)
#End If
End Function

Private Function InWizard() As Boolean
    On Error Resume Next
    InWizard = Not Application.CommandBars("Standard").Controls(1).Enabled
End Function

Private Function Pack(fixedList As Variant, optionList As Variant) As Variant
    Dim packed() As Variant, position As Long
    ReDim packed(0 To UBound(fixedList) + UBound(optionList) + 1)
    For position = 0 To UBound(fixedList)
        packed(position) = ValuesOf(fixedList(position))
    Next position
    For position = 0 To UBound(optionList)
        packed(UBound(fixedList) + 1 + position) = ValuesOf(optionList(position))
    Next position
    Pack = packed
End Function

' Python would need several slow calls back to Excel to read a range for itself.
Private Function ValuesOf(argument As Variant) As Variant
    If IsObject(argument) Then
        ValuesOf = RangeValues(argument)
    ElseIf IsMissing(argument) Then
        ValuesOf = Empty
    Else
        ValuesOf = argument
    End If
End Function

' Value rounds currency to four places, and Value2 passes a date off as a number.
Private Function RangeValues(ByVal block As Range) As Variant
    Dim typed As Variant, exact As Variant, down As Long, across As Long
    If block.Areas.Count > 1 Then
        Err.Raise 5, , block.Address(False, False) & " is several ranges. Give one block of cells."
    End If
    typed = block.Value
    exact = block.Value2
    If IsArray(typed) Then
        For down = 1 To UBound(typed, 1)
            For across = 1 To UBound(typed, 2)
                If VarType(typed(down, across)) = vbDate Then exact(down, across) = typed(down, across)
            Next across
        Next down
    ElseIf VarType(typed) = vbDate Then
        exact = typed
    End If
    RangeValues = exact
End Function

' SUM would skip the text "#VALUE!", and IFERROR would miss it.
Private Function WithTrueError(answer As Variant) As Variant
    Dim first As Long
    WithTrueError = answer
    If Not IsArray(answer) Then Exit Function
    If HasRows(answer) Then Exit Function
    first = LBound(answer)
    If UBound(answer) <> first + 1 Then Exit Function
    If CStr(answer(first)) = "#VALUE!" Then WithTrueError = Failure(answer(first + 1))
End Function

' xlwings' server hands a single row over as a plain list, which Excel lays across.
Private Function HasRows(answer As Variant) As Boolean
    Dim last As Long
    On Error GoTo plainList
    last = UBound(answer, 2)
    HasRows = True
plainList:
End Function

Private Function Failure(ByVal message As String) As Variant
    Dim pair(0 To 0, 0 To 1) As Variant
    pair(0, 0) = CVErr(xlErrValue)
    pair(0, 1) = Left$(message, LONGEST_TEXT)
    Failure = pair
End Function
