package org.holostim.controller.cli;

import java.util.Arrays;
import java.util.Iterator;
import java.util.Locale;
import java.util.Optional;

/** These are the panels that `init` knows. A panel that is a monitor shows 60 frames a second. */
enum SlmModel {
    MEADOWLARK_1920X1152(1920, 1152, 9.2, 300),
    MEADOWLARK_1920X1200(1920, 1200, 8, 60),
    MEADOWLARK_1024(1024, 1024, 17, 1436),
    MEADOWLARK_512(512, 512, 15, 300),
    HAMAMATSU_X15213(1272, 1024, 12.5, 60),
    HOLOEYE_PLUTO(1920, 1080, 8, 60),
    SANTEC_SLM200(1920, 1200, 8, 60);

    final int widthPx;
    final int heightPx;
    final double pitchUm;
    final double refreshHz;

    SlmModel(int widthPx, int heightPx, double pitchUm, double refreshHz) {
        this.widthPx = widthPx;
        this.heightPx = heightPx;
        this.pitchUm = pitchUm;
        this.refreshHz = refreshHz;
    }

    static Optional<SlmModel> named(String name) {
        return Arrays.stream(values())
                .filter(model -> model.spelling().equalsIgnoreCase(name.strip().replaceAll("[ _]", "-")))
                .findFirst();
    }

    String spelling() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Lists the names, for the help. */
    static final class Names implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Arrays.stream(values()).map(SlmModel::spelling).iterator();
        }
    }
}
