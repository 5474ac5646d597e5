package org.holostim.controller.internal.scheduling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.Test;

class PlacementTest {
    private static String ownCores() throws IOException {
        return Files.readAllLines(Path.of("/proc/thread-self/status")).stream()
                .filter(line -> line.startsWith("Cpus_allowed:"))
                .findFirst()
                .orElseThrow()
                .replaceAll("Cpus_allowed:|[\\s,]", "");
    }

    @Test
    void aHelperLosesOneCoreAndItsCallerNone() throws Exception {
        assumeTrue(
                Files.exists(Path.of("/proc/thread-self"))
                        && Runtime.getRuntime().availableProcessors() > 1,
                "it needs Linux and two cores");
        var all = new BigInteger(ownCores(), 16);
        try (ExecutorService helper = Executors.newSingleThreadExecutor()) {
            helper.submit(Placement::ofThisThread).get().orElseThrow().avoidCallersCore();
            assertThat(new BigInteger(helper.submit(PlacementTest::ownCores).get(), 16).bitCount())
                    .isEqualTo(all.bitCount() - 1);
        }
        assertThat(new BigInteger(ownCores(), 16)).isEqualTo(all);
    }
}
