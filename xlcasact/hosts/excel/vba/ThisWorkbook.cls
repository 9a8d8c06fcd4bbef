Option Explicit

Private WithEvents Host As Application
Private described As Boolean

Private Sub Workbook_Open()
    Dim book As Workbook
    Set Host = Application
    For Each book In Application.Workbooks
        BindIfOurs book
    Next book
    DescribeOnce
End Sub

Private Sub Host_WorkbookOpen(ByVal Wb As Workbook)
    BindIfOurs Wb
End Sub

Private Sub Host_WorkbookActivate(ByVal Wb As Workbook)
    DescribeOnce
End Sub

' MacroOptions fails while no workbook is open, as it may be when the add-in loads.
Private Sub DescribeOnce()
    If described Or ActiveWorkbook Is Nothing Then Exit Sub
    On Error Resume Next
    DescribeFunctions
    described = (Err.Number = 0)
    ThisWorkbook.Saved = True
End Sub
