package org.holostim.controller.internal.launch;

import java.io.IOException;
import java.lang.module.ModuleFinder;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns the argument file of the TornadoVM SDK in {@code TORNADOVM_HOME} into the one that holostim's JVM needs. */
public final class SdkOptions {
    private static final String PLACEHOLDER = "${TORNADOVM_HOME}";

    private static final String ADD_MODULES = "--add-modules=";

    /** The SDK's generator writes one option a line, and a value after a space. */
    private static final Pattern WITH_VALUE = Pattern.compile("(--[a-z-]+)\\s+(.+)");

    /** These are the modules of every back end but OpenCL. */
    private static final Pattern OTHER_BACK_END =
            Pattern.compile("tornado\\.(drivers\\.(?!opencl\\b|common\\b)\\w+|cu[a-z]+)\\b|beehive\\.[\\w.]+");

    private SdkOptions() {}

    /** Writes it to the file that is named. It exits with one line if it cannot. */
    public static void main(String[] arguments) {
        try {
            // On Windows, quotes that were typed around a variable's value become part of it.
            write(
                    System.getenv().getOrDefault("TORNADOVM_HOME", "").replaceAll("^\"(.*)\"$", "$1"),
                    Path.of(arguments[0]));
        } catch (IOException | IllegalArgumentException e) {
            System.err.println("holostim: "
                    + (e instanceof IOException
                            ? "cannot make the JVM's options from TORNADOVM_HOME: " + e
                            : e.getMessage()));
            System.exit(1);
        }
    }

    static void write(String home, Path target) throws IOException {
        // A packaged SDK has only the template. It is preferred, since the filled-in file breaks when the SDK is moved.
        Path source = Stream.of("tornado-argfile.template", "tornado-argfile")
                .map(name -> Path.of(home, name))
                .filter(Files::isRegularFile)
                .findFirst()
                .orElseThrow(
                        () -> new IllegalArgumentException(
                                home
                                        + " has no tornado-argfile; set TORNADOVM_HOME to a TornadoVM 5.2 SDK for JDK 25, or unset it"));
        // The generator writes in the system's own encoding, and that is also the only one that the java command reads.
        Charset encoding = Charset.forName(System.getProperty("native.encoding"), Charset.defaultCharset());
        String text = translate(new String(Files.readAllBytes(source), encoding), home);
        if (!encoding.newEncoder().canEncode(text)) {
            throw new IllegalArgumentException("Java cannot be given the path " + home + " in this system's encoding, "
                    + encoding + "; move the SDK to a folder with a plain name");
        }
        Files.writeString(target, text, encoding);
    }

    /** Takes the form for Linux and for Windows alike, whatever this system is. */
    static String translate(String argumentFile, String home) {
        List<String> arguments = new ArrayList<>();
        argumentFile
                .lines()
                .map(line -> line.replace("\uFEFF", "").strip())
                .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                .forEach(line -> kept(line).ifPresent(arguments::add));
        // The runtime starts every back end that it can find, and gives up altogether if one of them lacks its driver.
        arguments.add("--limit-modules=" + neededModules(arguments));
        // A kernel must be inlined whole, and ours make more calls than Graal follows by default. It reads this only at
        // start-up.
        arguments.add("-Djdk.graal.MethodInlineBailoutLimit=50000");
        // The embedded broker finds the SDK's Log4j API, which would complain that it has no implementation.
        arguments.add("-Dlog4j2.loggerContextFactory=org.apache.logging.log4j.simple.SimpleLoggerContextFactory");
        // The build reads the first line to learn which SDK it last used.
        return arguments.stream()
                .map(argument -> quoted(argument.replace(PLACEHOLDER, home)))
                .collect(Collectors.joining("\n", "# " + home.replaceAll("\\R", " ") + "\n", "\n"));
    }

    /** Returns the JDK's modules and those that the options add. What they require comes with them. */
    private static String neededModules(List<String> arguments) {
        Stream<String> added = arguments.stream()
                .filter(argument -> argument.startsWith(ADD_MODULES))
                .flatMap(argument ->
                        Stream.of(argument.substring(ADD_MODULES.length()).split(",", -1)))
                .filter(module -> !module.startsWith("ALL-"));
        return Stream.concat(
                        ModuleFinder.ofSystem().findAll().stream()
                                .map(module -> module.descriptor().name())
                                .sorted(),
                        added)
                .collect(Collectors.joining(","));
    }

    private static Optional<String> kept(String line) {
        // Our own collector keeps its short pauses.
        if (line.matches("-XX:\\+Use\\w+GC")) {
            return Optional.empty();
        }
        Matcher parts = WITH_VALUE.matcher(line);
        String option = parts.matches() ? parts.group(1) + "=" + parts.group(2).replaceAll("^\"(.*)\"$", "$1") : line;
        String name = option.substring(0, option.indexOf('=') + 1);
        return switch (name) {
            // The working folder stays off the module path.
            case "--module-path=" -> Optional.of(option.replaceFirst("=\\.[:;]", "="));
            case ADD_MODULES, "--enable-native-access=" -> {
                String modules = Stream.of(option.substring(name.length()).split(",", -1))
                        .filter(module -> !OTHER_BACK_END.matcher(module).matches())
                        .collect(Collectors.joining(","));
                yield modules.isEmpty() ? Optional.empty() : Optional.of(name + modules);
            }
            case "--add-exports=", "--add-opens=", "--add-reads=" ->
                OTHER_BACK_END.matcher(option).find() ? Optional.empty() : Optional.of(option);
            default -> Optional.of(option);
        };
    }

    /** Within quotes, the java command takes a backslash for an escape. */
    private static String quoted(String argument) {
        return '"' + argument.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }
}
