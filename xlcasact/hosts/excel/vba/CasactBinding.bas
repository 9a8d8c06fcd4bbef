' Points a workbook's formulas at this add-in, wherever it was made.
Option Explicit
Option Private Module

Private Const ADD_IN_FILE As String = "xlcasact.xlam"

Public Sub BindIfOurs(ByVal book As Workbook)
    Dim wasSaved As Boolean, relinked As Boolean
    If book.IsAddin Then Exit Sub
    wasSaved = book.Saved
    relinked = Relink(book)
    If relinked Or IsTemplate(book) Then
        BindFormulas book
        book.Saved = wasSaved
    End If
End Sub

Private Function IsTemplate(ByVal book As Workbook) As Boolean
    On Error Resume Next
    IsTemplate = Len(book.Names("xlcasact_template").Name) > 0
End Function

Public Function IsOtherCopy(ByVal link As String, ByVal ownPath As String) As Boolean
    Dim fileName As String
    fileName = Mid$(link, InStrRev(Replace(link, "/", "\"), "\") + 1)
    IsOtherCopy = LCase$(fileName) = ADD_IN_FILE And LCase$(link) <> LCase$(ownPath)
End Function

' A colleague's workbook holds the path of the add-in on their machine.
Public Function Relink(ByVal book As Workbook) As Boolean
    Dim links As Variant, link As Variant
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Function
    On Error Resume Next
    For Each link In links
        If IsOtherCopy(CStr(link), ThisWorkbook.FullName) Then
            book.ChangeLink CStr(link), ThisWorkbook.FullName, xlLinkTypeExcelLinks
            Relink = True
        End If
    Next link
End Function

Public Function CallsOurs(ByVal formula As String) As Boolean
    Dim prefix As Variant
    If Left$(formula, 1) <> "=" Then Exit Function
    For Each prefix In Split(FunctionPrefixes(), " ")
        If InStr(1, formula, prefix, vbBinaryCompare) > 0 Then CallsOurs = True
    Next prefix
End Function

' Excel may not look a bare name up in the add-ins when it loads a file, but does when a formula is entered.
Public Sub BindFormulas(ByVal book As Workbook)
    Dim sheet As Worksheet, formulas As Variant, down As Long, across As Long, calculation As Long
    On Error Resume Next
    calculation = Application.Calculation
    Application.Calculation = xlCalculationManual
    For Each sheet In book.Worksheets
        formulas = Empty
        formulas = sheet.UsedRange.Resize(sheet.UsedRange.Rows.Count + 1).Formula
        If IsArray(formulas) Then
            For down = 1 To UBound(formulas, 1)
                For across = 1 To UBound(formulas, 2)
                    If CallsOurs(formulas(down, across)) Then EnterAgain sheet.UsedRange.Cells(down, across)
                Next across
            Next down
        End If
    Next sheet
    Application.Calculation = calculation
End Sub

' The cell is an Object because older Excels have no Formula2. FormulaArray refuses over 255 characters.
Private Sub EnterAgain(ByVal cell As Object)
    On Error Resume Next
    If Not cell.HasFormula Then Exit Sub
    If cell.HasArray Then
        If cell.Address <> cell.CurrentArray.Cells(1, 1).Address Then Exit Sub
        cell.CurrentArray.FormulaArray = Replace(cell.FormulaArray, "_xludf.", "")
        ' On one cell, Replace would search the whole sheet.
        If Err.Number <> 0 And cell.CurrentArray.Count > 1 Then cell.CurrentArray.Replace "(", "(", xlPart
    Else
        cell.Formula2 = Replace(cell.Formula2, "_xludf.", "")
        If Err.Number <> 0 Then cell.Formula = Replace(cell.Formula, "_xludf.", "")
    End If
End Sub
