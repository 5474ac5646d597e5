package org.holostim.controller.targets;

/** The program that wrote a table, as its headings show, and how that program counts. */
enum Dialect {
    PLAIN(false, 0),
    IMAGEJ(false, 0.5),
    SCIKIT_IMAGE(false, 0),

    /** What writetable makes of regionprops. */
    MATLAB(true, 1),
    NAPARI(true, 0),
    TRACKMATE(false, 0),
    CELLPROFILER(true, 0),
    QUPATH(false, 0.5);

    /** Whether it measures in pixels, whatever the image's calibration. */
    final boolean alwaysInPixels;

    /** The coordinate of the first pixel's middle. */
    final double firstPixel;

    Dialect(boolean alwaysInPixels, double firstPixel) {
        this.alwaysInPixels = alwaysInPixels;
        this.firstPixel = firstPixel;
    }

    /** The patterns of its column of labels, the best first. */
    String[] labels() {
        return switch (this) {
            case NAPARI -> new String[] {"label", "name", "index"};
            case TRACKMATE -> new String[] {"label", "id"};
            case CELLPROFILER -> new String[] {"objectnumber"};
            case QUPATH -> new String[] {"objectid", "name"};
            default ->
                new String[] {
                    "label", "name", "(cell|roi|neuron|target)?(id|name|index|number)", "cell|roi|neuron|target"
                };
        };
    }

    /** Whether only that program writes such headings, so that no user has typed the table. */
    boolean hasFixedHeadings() {
        return this != PLAIN && this != IMAGEJ && this != SCIKIT_IMAGE;
    }
}
