package org.holostim.controller.bench;

import java.io.PrintWriter;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.holostim.controller.internal.bench.Readings;
import org.holostim.controller.text.Table;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.SlmSpec;
import org.holostim.drivers.slm.Calibration;
import org.holostim.drivers.slm.Lut;
import org.holostim.drivers.slm.NativeFrame;

/** Times our own part in handing a frame to a vendor's library: the correction, the table, and the copy to native memory. */
public final class SlmBench {
    private static final int ROUNDS = 1000;

    private final SlmSpec slm;

    public SlmBench(SlmSpec slm) {
        this.slm = slm;
    }

    public void print(PrintWriter out) {
        PhaseFrame frame = PhaseFrame.blank(slm);
        PhaseFrame other = PhaseFrame.blank(slm);
        var random = new SplittableRandom(1);
        random.nextBytes(frame.grey());
        random.nextBytes(other.grey());
        var lut = new Lut(
                IntStream.range(0, Lut.LEVELS).mapToObj(grey -> 255 - grey).toList());
        var table = new Table("Work on a frame", "Median ms", "99th percentile", "Plain copies");
        PhaseFrame copy = PhaseFrame.blank(slm);
        double copyMs = time(() -> copy.copyFrom(frame)).median();
        BiConsumer<String, Calibration> row = (name, calibration) -> {
            try (var target = new NativeFrame(slm, calibration)) {
                Readings ms = time(() -> target.load(frame));
                table.add("%s|%.3f|%.3f|%.1f", name, ms.median(), ms.percentile(99), ms.median() / copyMs);
            }
        };
        row.accept("Meadowlark", Calibration.NONE);
        row.accept("Meadowlark, with a correction", new Calibration(Optional.empty(), Optional.of(other)));
        row.accept("Monitor, with a correction and a table", new Calibration(Optional.of(lut), Optional.of(other)));
        table.print(out, "Handing over " + slm.widthPx() + " x " + slm.heightPx() + " pixels");
    }

    private static Readings time(Runnable work) {
        var readings = new Readings();
        for (int round = -ROUNDS / 4; round < ROUNDS; round++) {
            long start = System.nanoTime();
            work.run();
            if (round >= 0) {
                readings.add(Nanos.toMillis(System.nanoTime() - start));
            }
        }
        return readings;
    }
}
