' The ribbon's buttons. Python does the work, and answers with a message, or with "" where all went well.
Option Explicit
Option Private Module

Private Const TITLE As String = "xlcasact"

Private Function Ask(ByVal procedure As String, ByVal sent As Variant) As String
    On Error GoTo Unreachable
    Ask = AskPython(procedure, sent)
    Exit Function
Unreachable:
    Ask = Unreached(Err.Description)
End Function

Private Function Unreached(ByVal reason As String) As String
    Unreached = "Python could not be reached: " & reason & vbLf & vbLf & "Run the xlcasact set-up again."
End Function

Private Function Succeeded(ByVal message As String) As Boolean
    Succeeded = (message = "")
    If Not Succeeded Then MsgBox message, vbExclamation, TITLE
End Function

' The button's tag is "paper" or "blank", a space, and the template's name.
Public Sub CasactNew(ByVal control As IRibbonControl)
    Dim parts As Variant, chosen As Variant
    parts = Split(control.Tag, " ")
    chosen = Application.GetSaveAsFilename(parts(1) & ".xlsx", "Excel Workbook (*.xlsx), *.xlsx")
    If VarType(chosen) = vbBoolean Then Exit Sub
    If Succeeded(Ask("new_workbook", Array(parts(1), chosen, parts(0) = "blank"))) Then Workbooks.Open CStr(chosen)
End Sub

Public Sub CasactRecalculate(ByVal control As IRibbonControl)
    If ActiveWorkbook Is Nothing Then Exit Sub
    LastFailure = ""
    Relink ActiveWorkbook
    BindFormulas ActiveWorkbook
    Application.CalculateFull
    If LastFailure <> "" Then MsgBox Unreached(LastFailure), vbExclamation, TITLE
End Sub

Public Sub CasactExplain(ByVal control As IRibbonControl)
    Dim cell As Object
    If ActiveCell Is Nothing Then Exit Sub
    Set cell = ActiveCell
    On Error Resume Next
    If cell.HasArray Then Set cell = cell.CurrentArray.Cells(1, 1)
    ' The reasons go when Python does, so the cell is calculated again for its own.
    If cell.HasArray Then cell.CurrentArray.Calculate Else cell.Calculate
    On Error GoTo 0
    MsgBox Ask("explain", Array(CellLabel(cell), cell.Formula, IsError(ActiveCell.Value2))), vbInformation, TITLE
End Sub

' Python answers with the examples workbook, a sheet and a cell, with tabs between.
Public Sub CasactHelp(ByVal control As IRibbonControl)
    Dim formula As String, answer As String, parts As Variant
    If Not ActiveCell Is Nothing Then formula = ActiveCell.Formula
    answer = Ask("find_help", Array(formula))
    parts = Split(answer, vbTab)
    If UBound(parts) <> 2 Then
        MsgBox answer, vbExclamation, TITLE
    Else
        Application.Goto Workbooks.Open(parts(0), ReadOnly:=True).Worksheets(parts(1)).Range(parts(2)), True
    End If
End Sub

Public Sub CasactFreeze(ByVal control As IRibbonControl)
    Dim suffix As String, chosen As Variant, scratch As String
    If ActiveWorkbook Is Nothing Then Exit Sub
    suffix = IIf(ActiveWorkbook.FileFormat = xlOpenXMLWorkbookMacroEnabled, ".xlsm", ".xlsx")
    chosen = Application.GetSaveAsFilename("Copy to send" & suffix, "Excel Workbook (*" & suffix & "), *" & suffix)
    If VarType(chosen) = vbBoolean Then Exit Sub
    Application.Calculate
    scratch = Environ$("TEMP") & "\xlcasact-" & Format$(Now, "yyyymmddhhnnss") & suffix
    ActiveWorkbook.SaveCopyAs scratch
    If Succeeded(Ask("copy_to_send", Array(scratch, chosen))) Then
        MsgBox "Saved " & chosen & ". It opens with no add-in.", vbInformation, TITLE
    End If
    Kill scratch
End Sub
