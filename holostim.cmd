@echo off
rem The launcher for Windows. JAVA_HOME must be a JDK 25. After a change to the source, run "mvn clean" to build again.
setlocal
set "root=%~dp0"
if not exist "%JAVA_HOME%\bin\java.exe" (
  echo holostim: set JAVA_HOME to a JDK 25 1>&2
  exit /b 1
)
if not exist "%root%twin\target\dependency\controller-*.jar" (
  echo holostim: building, which the first time also downloads libraries 1>&2
  call mvn --batch-mode --quiet -f "%root%pom.xml" -Dmaven.test.skip=true -DincludeScope=runtime package dependency:copy-dependencies 1>&2 || exit /b 1
)
"%JAVA_HOME%\bin\java.exe" --add-modules=jdk.incubator.vector -XX:ObjectAlignmentInBytes=64 -Xshare:off -Xmx1g ^
  -XX:+UseG1GC -XX:MaxGCPauseMillis=5 -XX:+PerfDisableSharedMem -Djava.awt.headless=true ^
  --enable-native-access=ALL-UNNAMED --sun-misc-unsafe-memory-access=allow %HOLOSTIM_JAVA_OPTS% ^
  -cp "%root%twin\target\holostim-twin.jar;%root%twin\target\dependency\*" org.holostim.twin.cli.TwinMain %*
