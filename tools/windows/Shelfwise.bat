@echo off
rem Double-click to open the dashboard, or give a command: Shelfwise.bat oneshot results.csv
rem It never changes the current folder, which on a network share it could not.
setlocal
if not exist "%~dp0python\python.exe" goto no_python
"%~dp0python\python.exe" -I -B -X utf8 "%~dp0python\launch.py" %*
set "STATUS=%ERRORLEVEL%"
if "%STATUS%"=="0" exit /b 0
if not "%~1"=="" exit /b %STATUS%
if "%STATUS%"=="1" goto wait

:no_python
chcp 65001 >nul
echo Shelfwise could not run its own Python. Unzip the whole zip first, and start it from the unzipped folder.
echo It needs 64-bit Windows 10 or later, and a security program must let python\python.exe run.
echo Shelfwise에 포함된 Python을 실행하지 못했습니다. 먼저 압축을 모두 푼 뒤 그 폴더에서 실행하십시오.
echo 64비트 Windows 10 이상이 필요하며, 보안 프로그램이 python\python.exe 실행을 허용해야 합니다.

:wait
if "%~1"=="" pause
exit /b 1
