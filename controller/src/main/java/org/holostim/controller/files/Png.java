package org.holostim.controller.files;

import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageWriteParam;
import javax.imageio.ImageWriter;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import org.holostim.drivers.device.PhaseFrame;

/** Encodes pictures as PNG, in memory. */
public final class Png {
    /** ImageIO's name for the fastest deflate level. A hologram is nearly noise, so more effort gains little. */
    private static final float LIGHT_COMPRESSION = 0.85f;

    private Png() {}

    /** The full-size frame, as 8-bit grey. */
    public static byte[] of(PhaseFrame frame) {
        var image = new BufferedImage(frame.widthPx(), frame.heightPx(), BufferedImage.TYPE_BYTE_GRAY);
        image.getRaster().setDataElements(0, 0, frame.widthPx(), frame.heightPx(), frame.grey());
        return of(image);
    }

    public static byte[] of(BufferedImage image) {
        ImageWriter writer = ImageIO.getImageWritersByFormatName("png").next();
        ImageWriteParam settings = writer.getDefaultWriteParam();
        settings.setCompressionMode(ImageWriteParam.MODE_EXPLICIT);
        settings.setCompressionQuality(LIGHT_COMPRESSION);
        var bytes = new ByteArrayOutputStream();
        try (var out = new MemoryCacheImageOutputStream(bytes)) {
            writer.setOutput(out);
            writer.write(null, new IIOImage(image, null, null), settings);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            writer.dispose();
        }
        return bytes.toByteArray();
    }
}
