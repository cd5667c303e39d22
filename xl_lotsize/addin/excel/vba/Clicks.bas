Option Explicit

' From a click on the ribbon to xl_lotsize.ribbon.

Private Const CAPTION As String = "Lot sizing"
Private Const PRELUDE As String = "from xl_lotsize.addin.excel import clicks; clicks.restore_workbook_name(); from xl_lotsize import ribbon; ribbon."

Public Sub LotSizeClick(control As Object)
    LotSizePress control.ID
End Sub

' A workbook's own ribbon or shapes can name these macros too, so an id only picks from a fixed list.
Public Sub LotSizePress(ByVal controlId As String)
    Dim bridge As New xlwings, pythonCall As String, obstacle As String
    pythonCall = LotSizeCall(controlId)
    If pythonCall = "" Then Exit Sub
    obstacle = WhyNot(bridge)
    If obstacle = "" Then
        bridge.RunPython PRELUDE & pythonCall
    Else
        MsgBox obstacle, vbExclamation, CAPTION
    End If
End Sub

Private Function WhyNot(bridge As xlwings) As String
    If ActiveWorkbook Is Nothing Then
        WhyNot = "Open a workbook first. If one is open, click Enable Editing."
    ElseIf InStr(ActiveWorkbook.Name, "=") > 0 Then
        ' xlwings cuts the name there, and would look for another workbook.
        WhyNot = "This workbook's name holds an equals sign. Save it under a name without one."
    End If
#If Mac = 0 Then
    If Not bridge.FileExists(LotSizeInterpreter()) Then
        WhyNot = "Python is no longer at " & LotSizeInterpreter() & ". Close Excel and run: xl-lotsize addin install"
    End If
#End If
End Function

' On a Mac, xlwings runs the macro of this name as Python ends.
Private Sub CleanUp()
    Dim bridge As New xlwings
    bridge.CleanUp
End Sub
