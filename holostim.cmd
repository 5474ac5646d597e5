@echo off
rem Runs holostim from an unpacked archive, or from a checkout, which it builds once: after a change, run "mvn clean".
rem JAVA_HOME, or else the java on the PATH, must be 25 or newer. HOLOSTIM_JAVA_OPTS adds options for the JVM.
setlocal
set "root=%~dp0"
set "java=java"
if exist "%JAVA_HOME%\bin\java.exe" set "java=%JAVA_HOME%\bin\java.exe"

set "main=org.holostim.controller.cli.Main"
set "classpath=%root%lib\*"
set "twin=%root%lib\twin\*;%root%lib\twin\win\*"
set "tornado=%root%lib\tornado"
set "has_twin="
if exist "%root%lib\twin\" set "has_twin=1"
if not defined TORNADOVM_HOME goto checkout
set "TORNADOVM_HOME=%TORNADOVM_HOME:"=%"
if exist "%TORNADOVM_HOME%\tornado-argfile.template" goto checkout
if exist "%TORNADOVM_HOME%\tornado-argfile" goto checkout
echo holostim: "%TORNADOVM_HOME%" has no tornado-argfile; set TORNADOVM_HOME to a TornadoVM 5.2 SDK for JDK 25, or unset it 1>&2
exit /b 1

:checkout
if not exist "%root%pom.xml" goto choose

set "classpath=%root%controller\target\holostim-controller.jar;%root%controller\target\dependency\*"
set "twin=%root%twin\target\holostim-twin.jar;%root%twin\target\dependency\*"
set "tornado=%root%controller\target\tornado-classes"
set "has_twin=1"
if defined TORNADOVM_HOME if not exist "%tornado%\META-INF\" goto build
if exist "%root%twin\target\dependency\controller-*.jar" goto choose

:build
echo holostim: building, which the first time also downloads libraries 1>&2
call mvn --batch-mode --quiet -f "%root%pom.xml" --projects twin --also-make -Dmaven.test.skip=true -DincludeScope=runtime package dependency:copy-dependencies 1>&2
if errorlevel 1 exit /b 1

:choose
set "collector=-XX:+UseG1GC -XX:MaxGCPauseMillis=5"
if "%~1"=="twin" set "collector=-XX:+UseParallelGC -Xmn300m"
rem G1's pauses would delay the interlock. It stays for TornadoVM, which has run only with it, and for whoever asks.
if defined TORNADOVM_HOME goto part
if "%~1"=="serve" set "collector=-XX:+UseZGC -XX:SoftMaxHeapSize=512m"
if "%~1"=="bench" for %%w in ("door" "link" "latency") do if "%~2"==%%w set "collector=-XX:+UseZGC -XX:SoftMaxHeapSize=512m"
if not defined HOLOSTIM_JAVA_OPTS goto part
set "asked=%HOLOSTIM_JAVA_OPTS:"=%"
if "%collector:~0,11%"=="-XX:+UseZGC" if not "%asked:+UseG1GC=%"=="%asked%" set "collector=-XX:MaxGCPauseMillis=5"

:part
if defined has_twin goto with_twin
if not "%~1"=="twin" goto run
echo holostim: this is the controller's archive, and the twin's commands are in the twin's 1>&2
exit /b 2

:with_twin
set "wants_twin="
for %%w in ("" "demo" "twin" "completion" "--help" "-h") do if "%~1"==%%w set "wants_twin=1"
if not defined wants_twin goto run
set "main=org.holostim.twin.cli.TwinMain"
set "classpath=%classpath%;%twin%"

:run
rem Only the commands that solve in real time load TornadoVM.
set "wants_sdk="
if defined TORNADOVM_HOME for %%w in ("serve" "hologram" "image" "bench" "demo" "doctor") do if "%~1"==%%w set "wants_sdk=1"
if not defined wants_sdk goto without_sdk
if exist "%tornado%\" goto with_sdk
echo holostim: this archive was built without TORNADOVM_HOME, so it has no GPU back end 1>&2

:without_sdk
"%java%" "@%root%launcher\jvm-options" %collector% %HOLOSTIM_JAVA_OPTS% -cp "%classpath%" %main% %*
exit /b %errorlevel%

:with_sdk
rem The SDK's options are longer than a command line may be, and an archive may be read-only.
rem Two starts in one second draw the same random number, so the file's name has the time too.
set "now=%TIME%"
set "sdk_file=%TEMP%\holostim-%RANDOM%-%now::=%.options"
"%java%" -XX:TieredStopAtLevel=1 -cp "%classpath%" org.holostim.controller.internal.launch.SdkOptions "%sdk_file%"
if errorlevel 1 exit /b 1
"%java%" "@%root%launcher\jvm-options" %collector% "@%sdk_file%" %HOLOSTIM_JAVA_OPTS% -cp "%tornado%;%classpath%" %main% %*
set "status=%errorlevel%"
del "%sdk_file%" 2>nul
exit /b %status%
