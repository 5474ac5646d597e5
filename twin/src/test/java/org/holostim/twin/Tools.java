package org.holostim.twin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** The system's programs that tests need. */
public final class Tools {
    private Tools() {}

    /** Every place on the PATH that has it. */
    public static Stream<String> all(String name) {
        return Stream.of((System.getenv("PATH") + ":/usr/sbin").split(":"))
                .map(place -> Path.of(place, name))
                .filter(Files::isExecutable)
                .map(Path::toString);
    }

    public static String require(String name) {
        return require(name, all(name).findFirst());
    }

    /** A missing tool is a skip on a desk, and a failure under ci/test. */
    public static String require(String name, Optional<String> found) {
        assertThat(found.isPresent() || System.getenv("HOLOSTIM_REQUIRE_TOOLS") == null)
                .as("%s is installed", name)
                .isTrue();
        assumeTrue(found.isPresent(), name + " is not installed; ci/test installs it");
        return found.orElseThrow();
    }
}
