Option Explicit
Option Private Module

' What xlwings and Excel need from the add-in: settings, help and links.

Public Function LotSizeSetting(ByVal settingName As String, ByVal fallback As String) As Variant
    If Left$(settingName, 11) = "INTERPRETER" Then
        LotSizeSetting = LotSizeInterpreter()
    ElseIf settingName = "SHOW CONSOLE" Then
        LotSizeSetting = False
    Else
        LotSizeSetting = fallback
    End If
End Function

' Hex digits mean nothing to a shell.
Public Function LotSizeHex(ByVal original As String) As String
    Dim position As Long, digits As String
    For position = 1 To Len(original)
        digits = digits & Right$("000" & Hex$(AscW(Mid$(original, position, 1))), 4)
    Next position
    LotSizeHex = digits
End Function

Public Sub LotSizeDescribe(ByVal formulaName As String, ByVal summary As String, helps As Variant)
    Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & formulaName, Description:=summary, Category:="Lot sizing", ArgumentDescriptions:=helps
End Sub

' Excel saves a call to an add-in as a link to its full path, which differs for each user.
Public Sub LotSizeRelink(ByVal book As Object)
    Dim links As Variant, link As Variant
    On Error GoTo failed
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Sub
    For Each link In links
        If IsAnotherCopy(link) Then book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
    Next link
    Exit Sub
failed:
    MsgBox "The lot sizing formulas in " & book.Name & " could not be linked to your add-in. Unprotect its sheets, save it and open it again.", vbExclamation, "Lot sizing"
End Sub

Private Function IsAnotherCopy(ByVal link As String) As Boolean
    Dim leaf As String
    leaf = Mid$(link, InStrRev(Replace(link, "/", "\"), "\") + 1)
    IsAnotherCopy = LCase$(leaf) = "xl-lotsize.xlam" And LCase$(link) <> LCase$(ThisWorkbook.FullName)
End Function
