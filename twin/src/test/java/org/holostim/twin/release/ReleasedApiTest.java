package org.holostim.twin.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Programs and scripts that were written for the release still compile, link and run. */
class ReleasedApiTest {
    /** The public top-level types that were added for users since the release, by their full names. */
    private static final Set<String> MEANT_FOR_USERS = Set.of("org.holostim.drivers.rig.Timing");

    private static final List<Path> MODULES = Stream.of("drivers", "sim-models", "controller", "twin")
            .map(module -> Path.of("..", module, "target/classes"))
            .toList();

    @Test
    void releasedTypesAreKeptAndNoOthersAreOffered() throws IOException {
        requireOnlyKnownTypes("api.txt", Api.of(MODULES));
    }

    @Test
    @EnabledIfEnvironmentVariable(
            named = "TORNADOVM_HOME",
            matches = ".+",
            disabledReason = "needs a TornadoVM SDK; see docs/gpu.md")
    void theSameHoldsForTheGpuBackEnd() throws IOException {
        requireOnlyKnownTypes("api-tornado.txt", Api.of(List.of(Path.of("../controller/target/tornado-classes"))));
    }

    @ParameterizedTest
    @CsvSource({
        "commands-twin.txt, org.holostim.twin.cli.TwinMain",
        "commands-controller.txt, org.holostim.controller.cli.Main$Alone"
    })
    void releasedCommandsAndFlagsAreKept(String list, Class<?> entryPoint) throws IOException {
        requireKept(list, Flags.of(entryPoint));
    }

    private static void requireOnlyKnownTypes(String list, Promises today) throws IOException {
        Promises released = requireKept(list, today);
        assertThat(Api.strays(today, released, MEANT_FOR_USERS))
                .as("new public types, which must be package-private, in an internal package, or in MEANT_FOR_USERS")
                .isEmpty();
    }

    /** Today's list is left in the build's folder, to compare by eye and to keep at the next release. */
    private static Promises requireKept(String list, Promises today) throws IOException {
        Files.write(Files.createDirectories(Path.of("target/offered")).resolve(list), today.lines());
        Promises released = Promises.parse(Release.lines(list));
        assertThat(released.subjects()).isNotEmpty();
        assertThat(released.brokenBy(today)).as("broken promises of %s", list).isEmpty();
        return released;
    }
}
