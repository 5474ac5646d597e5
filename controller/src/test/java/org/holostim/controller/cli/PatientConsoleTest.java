package org.holostim.controller.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class PatientConsoleTest {
    @Test
    void aBlockedConsoleHoldsUpNoWriterAndHearsWhatItMissed() throws InterruptedException {
        var blocked = new Semaphore(0);
        var shown = new ByteArrayOutputStream() {
            @Override
            public synchronized void write(byte[] bytes, int from, int length) {
                blocked.acquireUninterruptibly();
                super.write(bytes, from, length);
            }
        };
        try (var log = new PrintStream(new PatientConsole(new PrintStream(shown, true, UTF_8)), true, UTF_8)) {
            IntStream.range(0, 300_000).forEach(n -> log.println("line " + n));
            blocked.release(1000);
            while (!shown.toString(UTF_8).contains("bytes of this log were lost")) {
                Thread.sleep(5);
            }
        }
        assertThat(shown.toString(UTF_8)).startsWith("line 0").hasSizeLessThan(2_200_000);
    }
}
