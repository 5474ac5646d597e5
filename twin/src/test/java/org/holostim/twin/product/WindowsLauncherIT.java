package org.holostim.twin.product;

import static org.assertj.core.api.Assertions.assertThat;
import static org.holostim.twin.product.Lab.ROOT;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.holostim.controller.internal.launch.SdkOptions;
import org.holostim.twin.Tools;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs {@code holostim.cmd} in Wine's command interpreter, with a {@code java.exe} that records its arguments. */
class WindowsLauncherIT extends InALab {
    private static final String COMPILER = "x86_64-w64-mingw32-gcc";
    private static final String MAIN = "org.holostim.controller.cli.Main";

    /** Wine takes seconds to fill this, so the tests share it. */
    @TempDir
    static Path winePrefix;

    private Path archive;
    private Path sdk;
    private Path temporary;

    private static String windows(Path path) {
        return "Z:" + path.toString().replace('/', '\\');
    }

    @BeforeEach
    void unpack() throws Exception {
        assumeTrue(
                Stream.of("wine", COMPILER)
                        .allMatch(tool -> Tools.all(tool).findAny().isPresent()),
                "needs Debian's wine, wine64 and gcc-mingw-w64-x86-64");
        archive = Files.createDirectories(lab.folder.resolve("Program Files (x86)/holostim"));
        Files.createDirectories(archive.resolve("lib/tornado"));
        Files.copy(ROOT.resolve("holostim.cmd"), archive.resolve("holostim.cmd"));
        Path jdk = Files.createDirectories(lab.folder.resolve("jdk 25/bin")).getParent();
        assertThat(lab.start(
                                COMPILER,
                                "-municode",
                                "-o",
                                jdk.resolve("bin/java.exe"),
                                ROOT.resolve("twin/src/test/resources/recording-java.c"))
                        .exit())
                .isZero();
        sdk = Files.createDirectories(lab.folder.resolve("Program Files (x86)/R&D sdk"));
        Files.createFile(sdk.resolve("tornado-argfile.template"));
        temporary = Files.createDirectory(lab.folder.resolve("temporary files"));
        lab.environment.putAll(Map.of(
                "WINEPREFIX",
                winePrefix.toString(),
                "WINEDEBUG",
                "-all",
                "WINEDLLOVERRIDES",
                "mscoree,mshtml=",
                "DISPLAY",
                "",
                "JAVA_HOME",
                windows(jdk),
                "CALLS",
                windows(lab.folder.resolve("calls.txt")),
                "TORNADOVM_HOME",
                windows(sdk)));
    }

    /** Wine writes to its folder until its server has gone. */
    @AfterAll
    static void stopWine() throws Exception {
        for (String server : Tools.all("wineserver").limit(1).toList()) {
            for (String flag : List.of("-k", "-w")) {
                var builder = new ProcessBuilder(server, flag);
                builder.environment().put("WINEPREFIX", winePrefix.toString());
                builder.start().waitFor();
            }
        }
    }

    private Lab.Run run(String arguments) throws IOException {
        // Wine sets TEMP by itself, so a script has to. It hands over, since Wine's "call" turns every status into 1.
        Files.writeString(
                lab.folder.resolve("run.cmd"),
                "@echo off\r\nset \"TEMP=%s\"\r\n\"%s\" %s\r\n"
                        .formatted(windows(temporary), windows(archive.resolve("holostim.cmd")), arguments));
        return lab.start("wine", "cmd", "/c", "run.cmd");
    }

    private List<List<String>> calls() {
        return Stream.of(Lab.text(lab.folder.resolve("calls.txt")).split("(?m)^--\n", 0))
                .map(call -> call.lines().toList())
                .toList();
    }

    @Test
    void anSdkGetsItsOptionsMadeAndUsedAndTheStatusComesBack() throws Exception {
        lab.environment.put("STATUS", "7");
        lab.environment.put("TORNADOVM_HOME", '"' + windows(sdk) + '"');
        assertThat(run("serve --rig \"my rig.toml\"").exit()).isEqualTo(7);
        assertThat(calls()).hasSize(2);
        List<String> first = calls().getFirst();
        String options = first.get(first.size() - 2);
        assertThat(first).endsWith(SdkOptions.class.getName(), options, windows(sdk));
        assertThat(options).startsWith(windows(temporary));
        assertThat(calls().getLast())
                .containsExactly(
                        "@" + windows(archive.resolve("launcher/jvm-options")),
                        "-XX:+UseG1GC",
                        "-XX:MaxGCPauseMillis=5",
                        "@" + options,
                        "-cp",
                        windows(archive.resolve("lib/tornado")) + ";" + windows(archive.resolve("lib/*")),
                        MAIN,
                        "serve",
                        "--rig",
                        "my rig.toml");
        assertThat(temporary).isEmptyDirectory();
    }

    @ParameterizedTest
    @CsvSource({
        "targets,true,,-XX:+UseG1GC",
        "serve,false,,-XX:+UseZGC",
        "serve,false,-Xmx2g,-XX:+UseZGC",
        "serve,false,-XX:+UseG1GC,-XX:MaxGCPauseMillis=5"
    })
    void otherwiseJavaRunsOnceAndWithoutIt(String command, boolean hasSdk, String asked, String collector)
            throws Exception {
        if (asked != null) {
            lab.environment.put("HOLOSTIM_JAVA_OPTS", asked);
        }
        if (!hasSdk) {
            lab.environment.remove("TORNADOVM_HOME");
        }
        assertThat(run(command).exit()).isZero();
        assertThat(calls()).hasSize(1);
        assertThat(calls().getFirst())
                .contains(collector)
                .endsWith("-cp", windows(archive.resolve("lib/*")), MAIN, command);
    }

    @Test
    void whatIsMissingIsNamed() throws Exception {
        lab.environment.put("OPTIONS_STATUS", "1");
        assertThat(run("image").exit()).isOne();
        assertThat(calls()).as("only the call that failed").hasSize(1);

        Files.delete(archive.resolve("lib/tornado"));
        assertThat(run("image").says("no GPU back end").exit()).isZero();
        Files.delete(sdk.resolve("tornado-argfile.template"));
        assertThat(run("image").says("has no tornado-argfile").exit()).isOne();
    }
}
