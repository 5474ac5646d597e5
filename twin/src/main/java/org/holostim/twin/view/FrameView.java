package org.holostim.twin.view;

import javafx.scene.image.WritableImage;
import javafx.scene.text.TextAlignment;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.twin.check.Evidence;

/** The SLM's frame, whole and at the middle. Single pixels are taken, since an average of wrapped phases is only grey. */
final class FrameView extends Surface {
    private static final int DETAIL_ZOOM = 3;

    private final Model model;

    FrameView(Model model) {
        this.model = model;
        repaintOn(model.shown);
    }

    @Override
    void paint(double width, double height) {
        Shown shown = model.shown.get().orElse(null);
        PhaseFrame frame = shown == null
                ? null
                : shown.check()
                        .evidence(Evidence.Pattern.class)
                        .map(Evidence.Pattern::frame)
                        .orElse(null);
        if (shown == null || frame == null || height < 60) {
            placeholder("This light does not pass the SLM");
            return;
        }
        double scale = Math.min((0.64 * width - 18) / frame.widthPx(), (height - 40) / frame.heightPx());
        int across = Math.max(1, (int) (scale * frame.widthPx()));
        int down = Math.max(1, (int) (scale * frame.heightPx()));
        int side = Math.max(
                1,
                Math.min(
                        Math.min(down, (int) width - across - 36),
                        DETAIL_ZOOM * Math.min(frame.widthPx(), frame.heightPx())));
        pen.drawImage(sampled(frame, across, down, 1 / scale), 12, 26);
        pen.drawImage(sampled(frame, side, side, 1.0 / DETAIL_ZOOM), 24 + across, 26);
        text(
                frame.widthPx() + " × " + frame.heightPx() + ", black to white is 0 to 2π"
                        + (shown.inspection().sameHologram() ? "" : "; solved again"),
                12,
                12,
                Palette.TEXT,
                TextAlignment.LEFT);
        text("Middle, × " + DETAIL_ZOOM, 24 + across, 12, Palette.MUTED, TextAlignment.LEFT);
    }

    private static WritableImage sampled(PhaseFrame frame, int width, int height, double stride) {
        int[] argb = new int[width * height];
        for (int i = 0; i < argb.length; i++) {
            int column = Math.clamp(
                    (long) (frame.widthPx() / 2.0 + stride * (i % width - width / 2.0)), 0, frame.widthPx() - 1);
            int row = Math.clamp(
                    (long) (frame.heightPx() / 2.0 + stride * (Math.floorDiv(i, width) - height / 2.0)),
                    0,
                    frame.heightPx() - 1);
            argb[i] = 0xFF000000 | (0x010101 * frame.greyAt(column, row));
        }
        return imageOf(argb, width, height);
    }
}
