; The Inno Setup script. packaging/windows/build defines Version, and fills the folder Stage.
#define Stage "..\..\target\packages\ch70"

[Setup]
AppId=ch70
AppName=ch70
AppVersion={#Version}
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
DefaultDirName={autopf}\ch70
DisableProgramGroupPage=yes
MinVersion=10.0
OutputBaseFilename=ch70-{#Version}-windows-setup
OutputDir=..\..\target\packages
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
SetupIconFile={#Stage}\ch70.ico
UninstallDisplayIcon={app}\ch70.ico
WizardStyle=modern

[Files]
Source: "{#Stage}\*"; DestDir: "{app}"; Flags: ignoreversion recursesubdirs

[Icons]
; The window gives itself the same ID, so pinning it to the taskbar pins this shortcut.
Name: "{autoprograms}\ch70"; Filename: "{app}\ch70-window.exe"; IconFilename: "{app}\ch70.ico"; AppUserModelID: "org.ch70.ch70"
Name: "{autoprograms}\ch70 booth mode"; Filename: "{app}\ch70-window.exe"; Parameters: "--demo"; IconFilename: "{app}\ch70.ico"
; A prompt that finds the commands, so that the user's PATH is left alone.
Name: "{autoprograms}\ch70 command prompt"; Filename: "{cmd}"; Parameters: "/k ""path {app};%PATH% & ch70 --help"""; WorkingDir: "{userdocs}"

[Run]
Filename: "{app}\ch70-window.exe"; Description: "Open ch70"; Flags: nowait postinstall skipifsilent
