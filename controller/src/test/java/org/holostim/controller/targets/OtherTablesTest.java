package org.holostim.controller.targets;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.holostim.controller.hologram.Target;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each table marks the pixel in column 80 and row 10, or the same place in µm, as its own program would. */
class OtherTablesTest extends Readings {
    private static final String IMAGE = "um_per_px=2 image_size=96x40 ";
    private static final String LIST = " ,Index,Name,Type,Group,X,Y,Width,Height,Points,Color,Fill,LWidth,Pos,C,Z,T/";

    static final String TRACKMATE = "LABEL,ID,QUALITY,POSITION_X,POSITION_Y,POSITION_Z,FRAME,VISIBILITY/"
            + "Label,Spot ID,Quality,X,Y,Z,Frame,Visibility/Label,Spot ID,Quality,X,Y,Z,Frame,Visibility/"
            + ",,(quality),(micron),(micron),(micron),,/";

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            index,axis-0,axis-1/7.0,10.0,80.0                                             |                      | 0
            index,axis-0,axis-1,axis-2,label/0,3,10,80,7                                  | z_step_um=2          | 6
            index,axis-0,axis-1,axis-2,axis-3/7,4,3,10,80/8,5,3,1,1                       | z_step_um=2 axes=tzyx frame=4 | 6
            ImageNumber,ObjectNumber,AreaShape_Center_X,AreaShape_Center_Y/1,7,80,10      |                      | 0
            Image,Cells,Cells,Cells/ImageNumber,ObjectNumber,Location_Center_X,Location_Center_Y/1,7,80,10/2,1,5,5 | frame=1 | 0
            ObjectNumber,A_Location_Center_X,A_Location_Center_Y,B_Location_Center_X,B_Location_Center_Y/7,1,1,80,10 | select=B | 0
            Image,Name,Class,ROI,Centroid X µm,Centroid Y µm/a.tif,7,,Polygon,161,21      |                      | 0
            Image,Name,Centroid X Âµm,Centroid Y Âµm/a.tif,7,161,21/b.tif,8,1,1           | select=a.tif         | 0
            Name,Centroid X ?m,Centroid Y ?m/7,161,21                                     |                      | 0
            Object ID,Object type,Centroid X px,Centroid Y px,Z index/1,Annotation,5,5,0/7,Cell,80.5,10.5,3 | z_step_um=2 | 6
            LABEL,ID,POSITION_X,POSITION_Y,POSITION_Z/,,(pixel),(pixel),(pixel)/7,1,80,10,3 | z_step_um=2        | 6
            Label,ID,TRACK_ID,POSITION_X,POSITION_Y,POSITION_Z/7,1,None,161,21,6          | units=um             | 6
            Label,Frame,Position X,Position Y/-,-,(micron),(micron)/7,0,161,21            |                      | 0
            Image,Name,Parent,ROI,Centroid.X.µm,Centroid.Y.µm/a.tif,7,Image,Point,161,21  |                      | 0
            id,Area,Centroid_1,Centroid_2,Centroid_3/7,9,81,11,4                          | z_step_um=2          | 6
            label,centroid-0,centroid-1/7,21,161                                          | units=um             | 0
            label,centroid_weighted-0,centroid_weighted-1/7,10,80                         |                      | 0
            label,x,y,plane/7,81,11,4                                                     | count_from=1 z_step_um=2 | 6
            ,Area,BX,BY,Width,Height/7,15,78,9,5,3                                        |                      | 0
            ,Area,X,Y,BX,BY,Width,Height/7,15,80.5,10.5,70,9,15,3                         |                      | 0
            label,bbox-0,bbox-1,bbox-2,bbox-3/7,9,78,12,83                                |                      | 0
            id,x,y,width,height,centre_x,centre_y/7,78,9,5,3,80,10                        |                      | 0
            id,left,top,w,h/7,78,9,5,3                                                    |                      | 0
            """)
    void everyProgramPutsTheCellInOnePlace(String lines, String flags, int zUm) throws IOException {
        assertThat(places(table(lines), IMAGE + flags)).containsExactly("7: 65, -19, " + zUm);
    }

    @Test
    void trackMatesSpotsCountFromTheCornerAndAreOfOneFrame() throws IOException {
        Path spots = table(TRACKMATE + "ID1,1,9,161,21,5,0,1/ID2,2,1,3,3,0,0,0/" + TRACKMATE + "ID3,3,9,162,21,5,1,1");
        assertThat(refusal(spots, IMAGE)).endsWith("pass --frame with one of 0, 1");
        assertThat(places(spots, IMAGE + "frame=0")).containsExactly("ID1: 65, -19, 5");
        assertThat(notes).singleElement().asString().contains("filters hide", "line 6");
        assertThat(places(spots, "origin=corner frame=1")).containsExactly("ID3: 162, 21, 5");
        assertThat(refusal(spots, "frame=0")).contains("counts from its image's corner");
        assertThat(refusal(spots, IMAGE + "frame=7")).endsWith("but only 0, 1");
    }

    @Test
    void theRoiManagersCornersBecomeCentres() throws IOException {
        Path list = table(LIST
                + "1,0,a,Oval,none,78,9,5,3,12,none,none,0,0,0,0,0/2,1,b,Point,none,80,10,0,0,1,none,none,0,0,2,4,1/"
                + "3,2,c,Polygon,none,78,9,5,3,5,none,none,0,6,0,6,0");
        assertThat(places(list, IMAGE + "z_step_um=2 channels=2"))
                .containsExactly("a: 65, -19, 0", "b: 65, -19, 6", "c: 65, -19, 4");
        assertThat(notes).singleElement().asString().contains("RoiSet.zip").endsWith(": \"c\"");
        assertThat(refusal(table(LIST + "1,0,a,Point,none,1,1,9,9,3,none,none,0,0,0,0,0"), IMAGE))
                .contains("line 2", "box around these points");
        assertThat(refusal(table(LIST + "1,0,a,Straight Line,none,1,1,9,9,2,none,none,0,0,0,0,0"), IMAGE))
                .contains("marks no cell");
    }

    @Test
    void naparisShapesGiveCentroidsAndNotVertices() throws IOException {
        String header = "index,shape-type,vertex-index,axis-0,axis-1/";
        Path shapes = table(header + "0,ellipse,0,8,77/0,ellipse,1,8,83/0,ellipse,2,12,83/0,ellipse,3,12,77/"
                + "1,polygon,0,0,0/1,polygon,1,0,1/1,polygon,2,0,9/1,polygon,3,6,0");
        assertThat(places(shapes, OWN_PIXELS)).containsExactly("0: 80, 10, 0", "1: 3, 2, 0");
        assertThat(refusal(table(header + "0,path,0,1,1/0,path,1,2,2"), OWN_PIXELS))
                .contains("marks no cell");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "x,y,z,power/µm,µm,µm,mW/1.5,-20,3,6",
                "name;x;y;z;power/Unit;[mm];[mm];(microns);mW/;0,0015;-0,02;3;6",
                "x_um,y_um,z_um,power_mw/X (µm),Y (µm),Z (µm),Power (mW)/1.5,-20,3,6",
                "x,y,z,power/Position X (µm),Position Y (µm),Depth (µm),Light (mW)/1.5,-20,3,6"
            })
    void unitsAndFurtherHeadingsMayStandUnderAnyHeader(String lines) throws IOException {
        assertThat(targets(table(lines), "")).containsExactly(new Target(1.5, -20, 3, 6));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            x,y,width,height/1,2,3,4                     | may be a box's corner
            x_um,y_um/mm,mm/1,2                          | line 2: "x_um" is given another unit
            x,y/(inch),(inch)/1,2                        | line 2: these units are not read
            x,y,z/px,px,cm/1,2,3                         | the unit of "z" is not clear
            x,y,power/px,px,W/1,2,3                      | name it power_mw
            x_um,y_um/one,two/1,2                        | line 2: x_um must be a number
            index,axis-0,axis-1,axis-2,axis-3/0,1,2,3,4  | pass --axes
            Image,Centroid X px,Centroid Y px/a,1,1/b,2,2 | pass --select with one of "a", "b"
            """)
    void whatCouldBeReadTwoWaysIsRefused(String lines, String message) throws IOException {
        assertThat(refusal(table(lines), OWN_PIXELS)).contains(message);
    }
}
