package org.holostim.controller.hologram.picture;

import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The two pictures of Kramer et al., as intensities row by row. The paper gives neither's geometry, so that is ours. */
public final class TestCards {
    private static final int SPOKES = 18;

    private TestCards() {}

    /** Single pixels, scattered over the middle half each way. */
    public static float[] spots(int width, int height, int count, long seed) {
        float[] picture = new float[width * height];
        var random = new SplittableRandom(seed);
        IntStream.generate(() ->
                        random.nextInt(height / 4, 3 * height / 4) * width + random.nextInt(width / 4, 3 * width / 4))
                .distinct()
                .limit(count)
                .forEach(pixel -> picture[pixel] = 1);
        return picture;
    }

    /** A Siemens star half as wide as the picture is high. */
    public static float[] star(int width, int height) {
        float[] picture = new float[width * height];
        for (int i = 0; i < picture.length; i++) {
            int x = i % width - width / 2;
            int y = i / width - height / 2;
            picture[i] = Math.hypot(x, y) < height / 4.0 && Math.sin(SPOKES * Math.atan2(y, x) + 0.1) > 0 ? 1 : 0;
        }
        return picture;
    }
}
