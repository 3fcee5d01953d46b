/** A small valid table for each job that reads text. */
const tableOf = (text) => text.split(" ").map((row) => row.split(","));
export const JOBS = [
  {
    job: "polygonize",
    tables: { "a.csv": tableOf("x1,y1,x2,y2 0,0,2.5,0 2.5,0,1.25,3 1.25,3,0,0 1.25,3,4,4.5") },
  },
  {
    job: "mesh",
    tables: {
      "vertices.csv": tableOf("x,y,z,f 0,0,0,0.5 1.5,0,0,2 0,1.5,0,1.25 0,0,1.5,3 2,2,2.5,-0.75"),
      "tets.csv": tableOf("v0,v1,v2,v3 0,1,2,3 1,2,3,4"),
    },
    options: { compute: ["critical"] },
  },
  { job: "knn", tables: { "a.csv": tableOf("x,y 0,0.5 1.25,2 3,-1.5 4.75,4 9,0.25") }, options: { neighbors: 2 } },
  { job: "apsp", tables: { "a.csv": tableOf("source,target,weight é,b,1.5 b,c,2 c,é,7.25 c,d,0.5") } },
  {
    job: "fit",
    // Its header holds labels, which the result keeps as they are spelt.
    keepsCase: true,
    tables: { "a.csv": tableOf("a,b 1.5,2 2.25,3.5 0.5,7 4,1.75 3.5,2.5 2,9.25 1.25,4 6.5,3 2.75,5.5 3,1.5") },
    options: { types: [4] },
  },
];
