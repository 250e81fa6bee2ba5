// a.js
(function (lib) {
var i = 7, abs = Math.abs;
class A { static twice(x) { return 2 * x } }
lib.f = function (x) { var i; i = 2; return A.twice(abs(x)) / i };
})(this);
