package org.holostim.controller.hologram.tornado;

import static org.holostim.controller.hologram.tornado.Memory.GROUP;
import static org.holostim.controller.hologram.tornado.Memory.LANES;

import org.holostim.controller.hologram.tornado.Store.Parcel;
import uk.ac.manchester.tornado.api.KernelContext;
import uk.ac.manchester.tornado.api.math.TornadoMath;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;

/** The kernel that files one region of {@link Store}. */
final class Upload {
    private Upload() {}

    static void upload(KernelContext context, FloatArray parcel, FloatArray store) {
        int item = context.localIdy * LANES + context.localIdx;
        int size = (int) parcel.get(Parcel.REGION_SIZE);
        int number = (int) parcel.get(Parcel.TO_REGION);
        int share = (size + Store.UPLOAD_GROUPS - 1) / Store.UPLOAD_GROUPS;
        int end = TornadoMath.min(size, (context.groupIdy + 1) * share);
        for (int at = context.groupIdy * share + item; at < end; at += GROUP) {
            store.set(Store.region(number, size) + at, parcel.get(Parcel.FIRST + at));
        }
        if (item == 0) {
            store.set(Store.UPLOAD_STAMPS + number * Store.UPLOAD_GROUPS + context.groupIdy, parcel.get(Parcel.SERIAL));
        }
    }
}
