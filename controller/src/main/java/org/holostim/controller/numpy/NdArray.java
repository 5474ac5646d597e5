package org.holostim.controller.numpy;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.holostim.controller.json.Json;

/** An array of plain numbers, over the file's own bytes. */
public final class NdArray {
    private static final Pattern TYPE = Pattern.compile("([<>|=]?)(b1|[iu][1248]|f[248])");

    private final List<Integer> shape;
    private final boolean columnMajor;
    private final char kind;
    private final int itemBytes;
    private final ByteBuffer data;

    /** Takes a type such as {@code <f8}. */
    NdArray(String type, List<Integer> shape, boolean columnMajor, ByteBuffer data) {
        Matcher parts = TYPE.matcher(type);
        if (!parts.matches()) {
            throw new IllegalArgumentException(
                    "has an array of the type " + Json.quoted(type) + ", where plain numbers should be");
        }
        this.shape = shape;
        this.columnMajor = columnMajor;
        kind = parts.group(2).charAt(0);
        itemBytes = parts.group(2).charAt(1) - '0';
        this.data = data.slice().order(parts.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        if (shape.stream().anyMatch(side -> side < 0)
                || shape.stream().mapToDouble(side -> side).reduce(itemBytes, (a, b) -> a * b) > data.remaining()) {
            throw new IllegalArgumentException("is cut short");
        }
    }

    static boolean isNumeric(String type) {
        return TYPE.matcher(type).matches();
    }

    public List<Integer> shape() {
        return shape;
    }

    /** Takes one index for each side. */
    public double at(int... index) {
        int flat = 0;
        for (int i = 0; i < index.length; i++) {
            int axis = columnMajor ? index.length - 1 - i : i;
            flat = flat * shape.get(axis) + index[axis];
        }
        int at = flat * itemBytes;
        if (kind == 'f') {
            return switch (itemBytes) {
                case 2 -> Float.float16ToFloat(data.getShort(at));
                case 4 -> data.getFloat(at);
                default -> data.getDouble(at);
            };
        }
        long signed = switch (itemBytes) {
            case 1 -> data.get(at);
            case 2 -> data.getShort(at);
            case 4 -> data.getInt(at);
            default -> data.getLong(at);
        };
        return (double) (kind == 'i' ? signed : signed & (-1L >>> (64 - 8 * itemBytes)));
    }
}
