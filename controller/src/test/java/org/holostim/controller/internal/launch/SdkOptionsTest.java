package org.holostim.controller.internal.launch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The options are judged by what the java command itself makes of them, since it parses them alike on every system. */
class SdkOptionsTest {
    private static final String WINDOWS_HOME = "C:\\Program Files\\tornado #5\\new";

    @TempDir
    Path folder;

    /** Has the shape that TornadoVM's generator writes for an SDK with several back ends, with a system's separators. */
    private static String template(String betweenNames, String betweenPaths, String lineEnd) {
        return """
# === A heading ===
-server
-XX:+UseParallelGC

-Djava.library.path=${TORNADOVM_HOME}/lib
-Dtornado.load.some=a.Class
--module-path .|${TORNADOVM_HOME}/share/java/tornado
--upgrade-module-path ${TORNADOVM_HOME}/share/java/graalJars
--add-modules ALL-SYSTEM,tornado.runtime,tornado.drivers.common,tornado.drivers.opencl,tornado.drivers.ptx,tornado.drivers.cuda,tornado.cublas
--enable-native-access=tornado.drivers.opencl,tornado.drivers.spirv,beehive.levelzero.jni
""".replace("/", betweenNames)
                .replace("|", betweenPaths)
                .concat("""
--add-exports=java.base/jdk.internal.foreign=tornado.drivers.opencl
--add-exports=java.base/jdk.internal.foreign=tornado.drivers.cuda
--add-opens java.base/java.lang=tornado.drivers.ptx
--add-reads=tornado.drivers.spirv=jdk.graal.compiler
""")
                .replace("\n", lineEnd);
    }

    /** Prints its arguments. */
    static final class Echo {
        public static void main(String[] arguments) {
            Stream.of(arguments).forEach(System.out::println);
        }
    }

    /** The java command hands whatever follows a main class in an argument file to that class, which shows how it read the file. */
    private List<String> parsed(String options) throws IOException, InterruptedException {
        Path file = Files.writeString(folder.resolve("options"), Echo.class.getName() + "\n" + options);
        Process java = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        "@" + file)
                .redirectErrorStream(true)
                .start();
        List<String> lines =
                new String(java.getInputStream().readAllBytes(), UTF_8).lines().toList();
        assertThat(java.waitFor()).as("%s", lines).isZero();
        return lines;
    }

    @Test
    void aWindowsSdkKeepsItsBackslashesAndSpaces() throws Exception {
        assertThat(parsed(SdkOptions.translate(template("\\", ";", "\r\n"), WINDOWS_HOME)))
                .startsWith(
                        "-server",
                        "-Djava.library.path=" + WINDOWS_HOME + "\\lib",
                        "-Dtornado.load.some=a.Class",
                        "--module-path=" + WINDOWS_HOME + "\\share\\java\\tornado",
                        "--upgrade-module-path=" + WINDOWS_HOME + "\\share\\java\\graalJars");
    }

    @Test
    void aLinuxSdkMayLieInAnyFolder() throws Exception {
        String home = "/opt/a lab's \"sdk\" $1";
        assertThat(parsed(SdkOptions.translate(template("/", ":", "\n"), home)))
                .contains("--module-path=" + home + "/share/java/tornado");
    }

    @Test
    void aFileThatIsFilledInAlreadyKeepsItsOwnPaths() throws Exception {
        assertThat(parsed(SdkOptions.translate(
                        "\uFEFF" + template("\\", ";", "\r\n").replace("${TORNADOVM_HOME}", WINDOWS_HOME),
                        "D:\\elsewhere")))
                .startsWith("-server")
                .contains("--module-path=" + WINDOWS_HOME + "\\share\\java\\tornado");
    }

    @Test
    void onlyTheOpenClBackEndIsLeftAndCanBeFound() throws Exception {
        List<String> options = parsed(SdkOptions.translate(template("/", ":", "\n"), "/sdk"));
        assertThat(options)
                .contains(
                        "--add-modules=ALL-SYSTEM,tornado.runtime,tornado.drivers.common,tornado.drivers.opencl",
                        "--enable-native-access=tornado.drivers.opencl",
                        "--add-exports=java.base/jdk.internal.foreign=tornado.drivers.opencl")
                .noneMatch(option -> option.matches(".*(ptx|cuda|cublas|spirv|beehive|GC).*"));
        assertThat(options)
                .filteredOn(option -> option.startsWith("--limit-modules="))
                .singleElement()
                .asString()
                .contains("java.desktop,", ",jdk.incubator.vector,")
                .endsWith(",tornado.runtime,tornado.drivers.common,tornado.drivers.opencl");
    }

    @Test
    void theTemplateIsPreferredAndAFolderWithNeitherFileIsNamed() throws IOException {
        Path options = folder.resolve("options");
        assertThatThrownBy(() -> SdkOptions.write(folder.toString(), options))
                .hasMessageStartingWith(folder + " has no tornado-argfile");
        Files.writeString(folder.resolve("tornado-argfile"), "-Dfrom=filled");
        SdkOptions.write(folder.toString(), options);
        assertThat(options).content().contains("from=filled");
        Files.writeString(folder.resolve("tornado-argfile.template"), "-Dfrom=template");
        SdkOptions.write(folder.toString(), options);
        assertThat(options).content().startsWith("# " + folder + "\n").contains("from=template");
    }
}
