; The installer, for one user and without admin rights. pack.py defines the names in capitals.

Target amd64-unicode
RequestExecutionLevel user
ManifestDPIAware true
!ifdef COMPRESSED
  SetCompressor /SOLID lzma
  SetCompressorDictSize 32
!else
  SetCompress off
!endif

!include LogicLib.nsh
!include MUI2.nsh

!define APPS_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\xlportfolio"
!define PYTHON "$INSTDIR\python\python.exe"
!define ICON "$INSTDIR\xlportfolio.ico"
!define START_MENU "$SMPROGRAMS\xlportfolio"
!define SETTINGS "$PROFILE\.xlportfolio\xlportfolio.conf"

; Exit codes. NSIS has 1 for Cancel, and 2 for a file that could not be written.
!define IN_USE 4
!define NO_ADD_IN 5

Name "xlportfolio"
OutFile "${SETUP}"
InstallDir "$LOCALAPPDATA\Programs\xlportfolio"
InstallDirRegKey HKCU "${APPS_KEY}" "InstallLocation"
BrandingText "xlportfolio ${VERSION}"
AllowSkipFiles off
VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "xlportfolio"
VIAddVersionKey FileDescription "xlportfolio setup"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "BSD 3-Clause licence"

Var Outcome

!define MUI_ICON "${PAYLOAD}/xlportfolio.ico"
!define MUI_UNICON "${PAYLOAD}/xlportfolio.ico"
!define MUI_WELCOMEPAGE_TITLE "Install xlportfolio ${VERSION}"
!define MUI_WELCOMEPAGE_TEXT "This adds a Portfolio tab to Excel, and a Portfolio menu to the right-click on a workbook.$\r$\n$\r$\nIt is for you alone, needs no admin rights, and takes a few minutes. Your workbooks are not touched.$\r$\n$\r$\nSave your work and close Excel, then press Install."
!define MUI_FINISHPAGE_TITLE "xlportfolio is installed"
!define MUI_FINISHPAGE_TEXT "$Outcome"
!define MUI_FINISHPAGE_TEXT_LARGE
!define MUI_FINISHPAGE_NOREBOOTSUPPORT
!define MUI_FINISHPAGE_SHOWREADME "$INSTDIR\guide\guide\tutorial.html"
!define MUI_FINISHPAGE_SHOWREADME_TEXT "Show how to make a first plan"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Waits until nothing uses the files in FOLDER, or quits with nothing changed.
!macro AwaitClosed FOLDER
  ${Do}
    StrCpy $1 ""
    ${If} ${FileExists} "${FOLDER}\python\python.exe"
      ClearErrors
      FileOpen $0 "${FOLDER}\python\python.exe" a ; refused while it runs
      ${If} ${Errors}
        StrCpy $1 "xlportfolio is still running. Close its window, and press Retry."
      ${Else}
        FileClose $0
      ${EndIf}
    ${EndIf}
    FindWindow $0 "XLMAIN"
    ${If} $0 P<> 0
      StrCpy $1 "Excel is open. Save your work, close it, and press Retry.$\r$\n$\r$\nIf you see no Excel window, end Excel in the Task Manager."
    ${EndIf}
    ${IfThen} $1 == "" ${|} ${ExitDo} ${|}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION $1 /SD IDCANCEL IDCANCEL`
      SetErrorLevel ${IN_USE}
      Quit
    ${EndIf}
  ${Loop}
!macroend

!macro Step TEXT
  SetDetailsPrint both
  DetailPrint "${TEXT}"
  SetDetailsPrint listonly
!macroend

Section
  ReadRegStr $R0 HKCU "${APPS_KEY}" "InstallLocation"
  ${IfThen} $R0 == "" ${|} StrCpy $R0 $INSTDIR ${|}
  !insertmacro AwaitClosed $R0
  ${If} ${FileExists} "$R0\uninstall.exe"
  ${AndIf} ${FileExists} "$R0\xlportfolio.cmd"
    ; Only the earlier version's own uninstaller knows which files it had.
    !insertmacro Step "Removing the earlier version"
    ExecWait '"$R0\uninstall.exe" /S _?=$R0'
    Delete "$R0\uninstall.exe"
    RMDir "$R0"
  ${EndIf}

  ; First what lets an install that is cut short be removed.
  SetOutPath "$INSTDIR"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  WriteRegStr HKCU "${APPS_KEY}" "DisplayName" "xlportfolio"
  WriteRegStr HKCU "${APPS_KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${APPS_KEY}" "DisplayIcon" "${ICON}"
  WriteRegStr HKCU "${APPS_KEY}" "Publisher" "The xlportfolio authors"
  WriteRegStr HKCU "${APPS_KEY}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${APPS_KEY}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${APPS_KEY}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${APPS_KEY}" "EstimatedSize" ${KILOBYTES}
  WriteRegDWORD HKCU "${APPS_KEY}" "NoModify" 1
  WriteRegDWORD HKCU "${APPS_KEY}" "NoRepair" 1

  !insertmacro Step "Copying files"
  File /r "${PAYLOAD}/*"

  CreateDirectory "${START_MENU}"
  CreateShortcut "${START_MENU}\xlportfolio guide.lnk" "$INSTDIR\guide\index.html" "" "${ICON}"
  CreateShortcut "${START_MENU}\xlportfolio examples.lnk" "${PYTHON}" "-m xlportfolio.cli.window examples" "${ICON}"
  CreateShortcut "${START_MENU}\xlportfolio doctor.lnk" "${PYTHON}" "-m xlportfolio.cli.window doctor" "${ICON}"

  ; The add-in starts Python with -B, which would compile each module again at every press.
  !insertmacro Step "Preparing for a quick start, which takes a minute or two"
  nsExec::ExecToLog '"${PYTHON}" -W ignore -m compileall -qq -j 0 "$INSTDIR\python\Lib"'
  Pop $0
  nsExec::ExecToStack '"${PYTHON}" -m xlportfolio install'
  Pop $0
  Pop $1
  ${If} $0 == 0
    StrCpy $Outcome "Open Excel, and look for the Portfolio tab.$\r$\n$\r$\nIf it is missing, open xlportfolio doctor from the Start menu. Where add-ins are blocked, right-click a workbook and choose Portfolio."
  ${Else}
    DetailPrint "$1"
    MessageBox MB_OK|MB_ICONEXCLAMATION "The Portfolio tab could not be added to Excel.$\r$\n$\r$\n$1" /SD IDOK
    StrCpy $Outcome "But the Portfolio tab could not be added to Excel. To see why, open xlportfolio doctor from the Start menu."
    SetErrorLevel ${NO_ADD_IN}
  ${EndIf}
SectionEnd

; The menu and the add-in stay if another copy of xlportfolio, as from pipx, has taken them over.
!macro RemoveMenu ENDING
  StrCpy $2 "Software\Classes\SystemFileAssociations\${ENDING}"
  ReadRegStr $0 HKCU "$2\shell\xlportfolio\shell\01\command" ""
  StrLen $1 '"${PYTHON}"'
  StrCpy $0 $0 $1
  ${If} $0 == '"${PYTHON}"'
    DeleteRegKey HKCU "$2\shell\xlportfolio"
    DeleteRegKey /ifempty HKCU "$2\shell"
    DeleteRegKey /ifempty HKCU "$2"
  ${EndIf}
!macroend

; It starts no Python, so that it also removes an install that is broken.
Section Uninstall
  !insertmacro AwaitClosed $INSTDIR
  !insertmacro RemoveMenu .xlsx
  !insertmacro RemoveMenu .xlsm
  !insertmacro RemoveMenu .csv

  FileOpen $0 "${SETTINGS}" r
  FileRead $0 $1
  FileClose $0
  ${If} $1 == '"INTERPRETER_WIN","${PYTHON}"$\r$\n'
    Delete "$APPDATA\Microsoft\Excel\XLSTART\xlportfolio.xlam"
    Delete "${SETTINGS}"
    RMDir "$PROFILE\.xlportfolio"
  ${EndIf}

  Delete "${START_MENU}\xlportfolio guide.lnk"
  Delete "${START_MENU}\xlportfolio examples.lnk"
  Delete "${START_MENU}\xlportfolio doctor.lnk"
  RMDir "${START_MENU}"

  SetOutPath "$TEMP" ; the current folder cannot be removed
  !include "${REMOVALS}"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  DeleteRegKey HKCU "${APPS_KEY}"
SectionEnd
