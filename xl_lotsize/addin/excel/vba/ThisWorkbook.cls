Option Explicit

Private WithEvents host As Application
Private described As Boolean

' A Mac cannot calculate the formulas, so relinking there would only wipe their stored values.
Private Sub Workbook_Open()
#If Mac = 0 Then
    Dim book As Workbook
    Set host = Application
    Describe
    For Each book In Application.Workbooks
        LotSizeRelink book
    Next book
#End If
End Sub

Private Sub host_WorkbookOpen(ByVal Wb As Workbook)
    LotSizeRelink Wb
End Sub

Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    Describe
End Sub

' Excel may refuse help texts until a workbook is showing, so this is tried until it works.
Private Sub Describe()
    If described Then Exit Sub
    On Error Resume Next
    LotSizeDescribeAll
    described = (Err.Number = 0)
    ThisWorkbook.Saved = True
End Sub
